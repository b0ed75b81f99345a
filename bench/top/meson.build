executable('recall', 'recall.c', 'baselines.c', 'graphs.c', dependencies: [netcentral_dep, libm])
