"""What is asked, and in which conditions?"""
