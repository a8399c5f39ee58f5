"""What a run writes: its report and its trace."""
