web: gunicorn --config python:app.gunicorn_settings app.wsgi:server
worker: quakelens worker
