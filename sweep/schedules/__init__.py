"""Solves a person's list of jobs, and shows and saves the schedule, in the same way in any shop.

Begin with `solving`, and then `schedule`, from which every output is made.
"""
