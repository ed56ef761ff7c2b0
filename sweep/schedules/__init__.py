"""`tardy solve`: solving a list of jobs, and showing and saving its schedule, in any shop.

Begin with `solving`, and then `schedule`, from which every output is made. `timetable` and
`moments` work out its times. `table`, `json_output`, `sheets`, `gantt` and `result` are the
outputs, and `wording` holds the phrases that they share.
"""
