from app.seminar.library import library
from app.seminar.routes import seminar
from app.view.page import Page

PAGE = Page("/views", "Views", layout=library, register=lambda app: app.server.register_blueprint(seminar))
