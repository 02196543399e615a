"""The manual as a site: its Sphinx configuration, what that adds to Sphinx, and its charts."""
