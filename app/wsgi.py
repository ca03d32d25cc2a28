"""What gunicorn serves."""

from app.dashboard import create_dashboard

server = create_dashboard().server
