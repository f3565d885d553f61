"""How does the workflow get into a user's folder, and run there?"""
