"""What the results say in words: the article, and the pages of the manual that quote the baseline."""
