"""The paper's comparison of methods: its summary, slopes and claims."""
