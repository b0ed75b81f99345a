/* netcentral finds the important nodes of a huge network without reading it, and labels a whole
 * network from a few known nodes. This header includes all the others, except those of the add-on
 * libraries: http.h, parquet.h and sql.h. */
#ifndef NETCENTRAL_H
#define NETCENTRAL_H

#include <netcentral/arrow.h>
#include <netcentral/attributes.h>
#include <netcentral/backend.h>
#include <netcentral/betweenness.h>
#include <netcentral/classifier.h>
#include <netcentral/cluster.h>
#include <netcentral/community.h>
#include <netcentral/context.h>
#include <netcentral/core.h>
#include <netcentral/derive.h>
#include <netcentral/estimate.h>
#include <netcentral/evt.h>
#include <netcentral/features.h>
#include <netcentral/filter.h>
#include <netcentral/generate.h>
#include <netcentral/graph.h>
#include <netcentral/io.h>
#include <netcentral/jobs.h>
#include <netcentral/labels.h>
#include <netcentral/nodes.h>
#include <netcentral/options.h>
#include <netcentral/pagerank.h>
#include <netcentral/result.h>
#include <netcentral/sampler.h>
#include <netcentral/save.h>
#include <netcentral/update.h>
#include <netcentral/walker.h>

#endif
