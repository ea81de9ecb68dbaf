"""Shows the chapters of gimspg.lessons with Streamlit."""
