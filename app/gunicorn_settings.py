"""How the Procfile runs gunicorn."""

import os

import app.config

_host = app.config.text("HOST", "0.0.0.0")

bind = f"{f'[{_host}]' if ':' in _host else _host}:{os.environ.get('PORT', '8050')}"
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
threads = 8
worker_class = "gthread"
timeout = 120
graceful_timeout = 10
