target_sources(fmss_objects PRIVATE
  bars.c figure.c legend.c pen.c plot.c ruler.c script.c style.c surface.c)
