from minority_game.studies.response import plan as response_plan

RESPONSE = PIPELINE.study("minority_game.studies.response")


# The row sums of G, in that many solutions.
use rule simulate as row_sums with:
    output:
        PIPELINE.run_file(response_plan.ROW_SUMS),
    log:
        PIPELINE.run_log(response_plan.ROW_SUMS),


# The response to a steady field, on that many markets.
use rule simulate as nudged with:
    output:
        PIPELINE.run_file(response_plan.NUDGED),
    log:
        PIPELINE.run_log(response_plan.NUDGED),


# The integrated response, solved and played.
use rule task as response with:
    input:
        runs=RESPONSE.run_files(response_plan.runs),
        recipe=RESPONSE.recipe("tables:response"),
    output:
        "results/tables/response.parquet",
    log:
        "results/logs/response.log",


# This study's verdicts.
use rule task as response_claims with:
    input:
        response=rules.response.output,
        recipe=RESPONSE.recipe("claims:claims"),
    output:
        "results/claims/response.parquet",
    log:
        "results/logs/response_claims.log",
