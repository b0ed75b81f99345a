command_tests += ['tools/test_usage', 'tools/test_output', 'tools/test_terminal',
                  'tools/test_conflicts', 'tools/test_keys', 'tools/test_top', 'tools/test_walk',
                  'tools/test_ranks', 'tools/test_update']
command_helpers += shared_module('log_syncs', 'log_syncs.c', override_options: ['b_sanitize=none'])
