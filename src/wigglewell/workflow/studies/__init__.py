"""What does a study compute? The datasets and tables that the workflow's rules store."""
