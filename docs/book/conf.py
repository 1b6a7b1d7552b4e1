"""Sphinx's settings. Nothing may load from outside the folder, or need a server."""

project = html_title = "Misleading information in LAAS"
extensions = ["myst_nb"]
nitpicky = True

nb_execution_mode = "off"  # the stored outputs, which the tests keep current
nb_render_markdown_format = "gfm"  # tables in outputs
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
mathjax_path = "tex-svg-full.js"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["sliders.js", "tables.js", "folds.js"]
html_extra_path = ["handouts"]
templates_path = ["templates"]
html_copy_source = html_show_copyright = html_use_index = False
