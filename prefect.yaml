# Deployments for a work pool named "toxpeak", whose workers have toxpeak installed:
#
#   prefect work-pool create toxpeak --type process
#   TOXPEAK_INBOX=/data/inbox TOXPEAK_RESULTS=/data/results prefect deploy --all
#   prefect worker start --pool toxpeak
name: toxpeak
pull: []

definitions:
  pool: &pool
    name: toxpeak
    job_variables:
      env: {DO_NOT_TRACK: "1", PREFECT_SERVER_ANALYTICS_ENABLED: "false"}

deployments:
  - name: batch
    entrypoint: flows.batch.batch_flow
    work_pool: *pool
  - name: inbox
    entrypoint: flows.inbox.inbox_flow
    work_pool: *pool
    parameters:
      inbox: "{{ $TOXPEAK_INBOX }}"
      out: "{{ $TOXPEAK_RESULTS }}"
    schedules:
      - interval: 300
    concurrency_limit: {limit: 1, collision_strategy: CANCEL_NEW}
  - name: reprocess
    entrypoint: flows.reprocess.reprocess_flow
    work_pool: *pool
  - name: validate
    entrypoint: flows.validate.validate_flow
    work_pool: *pool
