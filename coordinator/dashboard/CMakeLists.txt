evenkeel_layer(dashboard coordinator/dashboard USES problems formats)

set(web ${CMAKE_CURRENT_SOURCE_DIR}/web)
evenkeel_embed(evenkeel_dashboard dashboard.h
  kPage=${web}/page.html
  kStyle=${web}/style.css
  kScripts=${web}/text.js,${web}/charts.js,${web}/topology.js,${web}/main.js
  kChartLibrary=${CHART_JS})
