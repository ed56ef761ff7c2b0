"""Solves a person's list of jobs, and shows and saves the schedule, in the same way in any shop."""
