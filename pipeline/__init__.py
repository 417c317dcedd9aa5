"""The science of toxpeak, as plain typed functions."""
