"""What is left of a profile's splitting within the tolerances?"""
