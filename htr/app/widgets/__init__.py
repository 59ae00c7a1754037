"""The parts of the app that Streamlit draws on each run."""
