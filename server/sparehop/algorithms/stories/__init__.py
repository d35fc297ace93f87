"""What each algorithm tells of its run, as steps that the page can play."""
