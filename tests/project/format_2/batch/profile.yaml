# Simulated.
format: 1
revision: 1
method: simulated
compounds:
- {name: a, ion: 150>91, rt: 4, width_s: 5.6, start_widths: 2.5, end_widths: 2.5, baseline: drop}
