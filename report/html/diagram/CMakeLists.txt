target_sources(fmss_objects PRIVATE
  block_layout.c blocks.c canvas.c diagram.c graph.c graph_layout.c kinds.c spelling.c values.c)
