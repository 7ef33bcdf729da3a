from minority_game.studies.response import plan as response_plan

RESPONSE = PIPELINE.study("minority_game.studies.response")


# A run sums the rows of the solver's response matrix G, in `seeds` independent solutions.
use rule simulate as row_sums with:
    output:
        PIPELINE.run_file(response_plan.ROW_SUMS),
    log:
        PIPELINE.run_log(response_plan.ROW_SUMS),


# A run measures the agents' response to a steady field, on `seeds` markets.
use rule simulate as nudged with:
    output:
        PIPELINE.run_file(response_plan.NUDGED),
    log:
        PIPELINE.run_log(response_plan.NUDGED),


# A row is one solution or one game, with its integrated response k.
use rule task as response with:
    input:
        runs=RESPONSE.run_files(response_plan.runs),
        recipe=RESPONSE.recipe("tables:response"),
    output:
        "results/tables/response.parquet",
    log:
        "results/logs/response.log",


# A row is the verdict on one claim about the integrated response.
use rule task as response_claims with:
    input:
        response=rules.response.output,
        recipe=RESPONSE.recipe("claims:claims"),
    output:
        "results/claims/response.parquet",
    log:
        "results/logs/response_claims.log",
