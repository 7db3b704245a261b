"""What this machine allows: its cores and its memory."""
