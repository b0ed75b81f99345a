Creator "seed"
graph [
 directed 1 # arcs
 node [ id 1 label "a &amp; &eacute;&#x41;" bipartite 0 graphics [ x 1.5 ] ]
 node [ id "b" name "say \"b\"" type 1 ]
 edge [ source 1 target "b" value 2 cost 3 directed 0 ]
]
