# The same study on markets that no rule or sample size was chosen on. Only the seeds differ.
#   snakemake --cores 8 --configfile config/confirm.yaml --directory results/confirm
seeds: [7001, 7002, 7003]
switch: {seeds: [7001, 7002, 7003, 7004]}
limit: {seeds: [7001, 7002, 7003, 7004, 7005, 7006]}
