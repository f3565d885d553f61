"""What do the rules and their scripts need from the package?"""
