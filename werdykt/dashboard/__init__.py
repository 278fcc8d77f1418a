"""The Streamlit dashboard. It reaches the product through `werdykt.client` alone."""
