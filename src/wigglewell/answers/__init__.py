"""What does the API return? Evaluations, designs and fits."""
