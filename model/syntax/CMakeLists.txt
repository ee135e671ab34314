target_sources(fmss_objects PRIVATE formula.c lexer.c literal.c parser.c route.c text.c value.c)
