module topdegree

go 1.19
