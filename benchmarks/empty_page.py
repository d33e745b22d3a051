"""A minimal Streamlit page with a slider and `?charts=N` charts, as a baseline for the timings."""

import plotly.graph_objects as go
import streamlit as st

value = st.slider("Value", 0, 100, 50)
st.html(f'<h1 class="answer">{value}</h1>')
for number, column in enumerate(st.columns(int(st.query_params.get("charts", 3)))):
    column.plotly_chart(go.Figure(go.Scatter(y=[value, *range(24)])), key=str(number))
