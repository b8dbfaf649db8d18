title: Short tolerance intervals
author: the mtilib developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, dist, tests, mtilib, benchmarks, book/slides, book/assignments, "**.ipynb_checkpoints"]
bibtex_bibfiles: [book/references.bib]

# Give the repository's address here, and every page gets source and launch buttons.
repository: {url: "", branch: main}

# book/build.py runs the notebooks through papermill; Sphinx only renders them.
execute:
  execute_notebooks: "off"
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx_proof
  local_extensions:
    page_fixes: book
    book.citations: .
    book.downloads: .
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_default_style: name_and_year
    bibtex_reference_style: name_and_year
    html_context: {default_mode: light}
    # Excerpts in search results need fetch(), which browsers refuse on file:// pages.
    html_show_search_summary: false
    html_static_path: [book/_static, _build/static]
    html_css_files: [book.css]
    html_js_files: [explorer.js, scroll.js]
    # A persistent search button doubles the search box and keeps the phone menu from opening.
    html_theme_options: {navbar_persistent: [], use_download_button: false}
    # Without this package, an unknown macro is an error that the browser test can see.
    mathjax3_config: {tex: {packages: {"[-]": [noundefined]}}}
    math_numfig: true
    myst_heading_anchors: 3
    # These two keep names that share a line, such as "lower, upper", together.
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_use_rtype: false
    nb_code_prompt_hide: Hide the code
    nb_code_prompt_show: Show the code
    nb_merge_streams: true
    # A figure comes as HTML for JupyterLab, and as a MyST directive that Sphinx can number.
    nb_mime_priority_overrides: [[html, text/markdown, 5]]
    nb_render_markdown_format: myst
    nitpick_ignore_regex: [["py:class", ".*"]]
    toc_object_entries_show_parents: hide
