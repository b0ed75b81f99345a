executable('estimate_accuracy', 'estimate_accuracy.c', dependencies: [netcentral_dep, libm])
