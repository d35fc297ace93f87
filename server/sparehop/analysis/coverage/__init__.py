"""Who is protected, who is not and why, and how the schemes differ."""
