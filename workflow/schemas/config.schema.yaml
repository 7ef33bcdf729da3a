$schema: https://json-schema.org/draft/2020-12/schema
description: >
  The keys of the config and their types, after typed values have been read as these types.
  The ranges of a run's parameters are checked in one place, minority_game.parameters.
$defs:
  count: &count {type: integer, minimum: 1, maximum: 1000000000}
  counts: &counts {type: array, items: *count}
  numbers: &numbers {type: array, items: {type: number}}
  seeds: &seeds {type: array, items: {type: integer}}
  sweep: &sweep
    type: object
    additionalProperties: false
    properties: {alpha: *numbers, q0: *numbers}
type: object
additionalProperties: false
properties:
  format_version: {type: integer, minimum: 1, maximum: 1}
  agents: *count
  steps: *count
  burn_in: {type: integer, maximum: 1000000000}
  seeds: *seeds
  game: {type: string}
  strategies: *count
  information: {type: string}
  temperature: {type: number}
  alpha_sweep: *sweep
  q0_sweep: *sweep
  dmft:
    type: object
    additionalProperties: false
    properties:
      {alpha: *numbers, q0: *numbers, steps: *count, agents: *count, samples: *count, replicas: *count}
  transient:
    type: object
    additionalProperties: false
    properties: {alpha: *numbers, q0: *numbers, steps: *count}
  switch:
    type: object
    additionalProperties: false
    properties:
      alpha: *numbers
      p: *count
      seeds: *seeds
      short_steps: {type: integer, minimum: 4, maximum: 100000}
      steps: {type: integer, minimum: 4, maximum: 1000000000}
      resolution: {type: number, minimum: 1.0e-6, maximum: 0.1}
      size_check:
        type: object
        additionalProperties: false
        properties: {alpha: *numbers, p: *counts}
      solver:
        type: object
        additionalProperties: false
        properties: {alpha: *numbers, samples: *count}
  limit:
    type: object
    additionalProperties: false
    properties: {alpha: *numbers, q0: *numbers, p: *count, seeds: *seeds, steps: *count}
  games:
    type: object
    additionalProperties: false
    properties:
      agents: *count
      steps: *count
      alpha: *numbers
      strategies: *counts
      temperature: *numbers
      history:
        type: object
        additionalProperties: false
        properties:
          agents: *counts
          memory: {type: array, items: {type: integer, minimum: 1, maximum: 30}}
  critical:
    type: object
    additionalProperties: false
    properties: {alpha: *numbers, q0: {type: number}, agents: *count, steps: *count}
  lags:
    type: object
    additionalProperties: false
    properties: {alpha: *numbers, q0: *numbers, agents: *count, steps: *count}
  onset:
    type: object
    additionalProperties: false
    properties: {alpha: *numbers, q0: *numbers, p: *count}
