"""What the stages conclude about a batch."""
