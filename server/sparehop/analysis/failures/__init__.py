"""What can fail, and how many pairs suffer from one failure or from each of many."""
