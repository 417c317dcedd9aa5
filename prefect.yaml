# Deployments for a work pool named "toxpeak", whose workers have toxpeak installed:
#
#   prefect work-pool create toxpeak --type process
#   TOXPEAK_INBOX=/data/inbox TOXPEAK_RESULTS=/data/results prefect deploy --all
#   prefect worker start --pool toxpeak
#
# A worker deletes each run's working folder, so results go to TOXPEAK_RESULTS. Give full paths.
name: toxpeak
pull: []

definitions:
  pool: &pool
    name: toxpeak
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        PREFECT_SERVER_ANALYTICS_ENABLED: "false"
        TOXPEAK_RESULTS: "{{ $TOXPEAK_RESULTS }}"

deployments:
  - name: batch
    entrypoint: flows.batch.batch_flow
    tags: [toxpeak, batch]
    work_pool: *pool
  - name: inbox
    entrypoint: flows.inbox.inbox_flow
    tags: [toxpeak, inbox]
    work_pool: *pool
    parameters:
      inbox: "{{ $TOXPEAK_INBOX }}"
      out: "{{ $TOXPEAK_RESULTS }}"
    schedules:
      - interval: 300
    # Looks take turns by themselves. This only keeps a worker that was away from starting all that
    # it missed; a limit of 1 would let one dead run block the inbox.
    concurrency_limit: {limit: 3, collision_strategy: CANCEL_NEW}
  - name: reprocess
    entrypoint: flows.reprocess.reprocess_flow
    tags: [toxpeak, reprocess]
    work_pool: *pool
  - name: validate
    entrypoint: flows.validate.validate_flow
    tags: [toxpeak, validate]
    work_pool: *pool
