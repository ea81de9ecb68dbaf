"""The app: the only code that imports Streamlit. None of it is public API."""
