executable('hitting_time', 'hitting_time.c', dependencies: netcentral_dep)
