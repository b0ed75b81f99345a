"""All jobs, in the order in which they run: a job may compare itself with an earlier one."""

import job_arrays
import job_classify
import job_files
import job_rank
import job_walks
from job import Job

JOBS: dict[str, Job] = {
    job.name: job
    for job in [
        job_walks.Limits(),
        job_files.Read(),
        job_walks.ManyWalkers(),
        job_walks.OneWalker(),
        job_classify.Classify(),
        job_classify.Callbacks(),
        job_classify.Pass(),
        job_rank.Personalized(),
        job_rank.PageRank(),
        job_arrays.Neighbours(),
        job_arrays.Tail(),
        job_rank.Betweenness(),
        job_files.Open(),
        job_files.Convert(),
        job_classify.Auto(),
        job_files.Write(),
    ]
}
