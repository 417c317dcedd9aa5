"""Unattended work: an inbox that fills with batches, and an archive to process again."""
