"""Long work, run outside the web workers with progress and Cancel."""
