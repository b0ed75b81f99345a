"""Formats that are refused by name, with what to do, whatever the file is called."""

import struct

import pytest
from seen import edges_of, refusal
from test_files import zipped

APOC = '"_id","_labels","name","_start","_end","_type"\n"0",":P","a",,,\n,,,"0","0","KNOWS"\n'
RDF = '<rdf:RDF xmlns:rdf="urn:rdf">\n<rdf:Description rdf:about="a"/>\n</rdf:RDF>\n'
DL_LINES = ["dl n=2", "DL N = 2", "dl,n=2", "DL\nN=2", "dl nr=1, nc=2", "dl n 2", " Dl\tn=2"]
TEXTS = [
    ("GDF", "GraphML", "nodedef>name VARCHAR,label VARCHAR\na,A\nedgedef>node1,node2\na,a\n"),
    ("GDF", "GraphML", '# by hand\n"NodeDef> name",label\na,A\n'),
    *(("UCINET DL", "Pajek", f"{line}\nformat=edgelist1\ndata:\n1 2\n") for line in DL_LINES),
    ("UCINET DL", "Pajek", "DL format=edgelist1 n=2\ndata:\n1 2\n"),
    ("APOC", "graphml", APOC),
    ("APOC", "graphml", APOC.replace('"', "")),
    ("APOC", "graphml", APOC.replace(",", ";")),
    ("APOC", "graphml", '{"type":"node","id":"0","labels":["P"],"properties":{"age":5}}\n'),
    ("APOC", "graphml", '{"id":"0","type":"relationship","start":{"id":"0"},"end":{"id":"1"}}\n'),
    ("Turtle", "N-Triples", "# people\n@prefix : <urn:x> .\n:a :knows :b .\n"),
    ("Turtle", "N-Triples", "PREFIX x: <urn:x>\nx:a x:knows x:b .\n"),
    ("Turtle", "N-Triples", "@base <urn:x> .\n<a> <knows> <b> .\n"),
    ("RDF/XML", "N-Triples", RDF),
    ("RDF/XML", "N-Triples", '<?xml version="1.0"?>\n' + RDF),
]
BINARY = [
    (".xlsx", "CSV", zipped({"xl/workbook.xml": b"", "xl/styles.xml": b""})),
    (".ods", "CSV", zipped({"mimetype": b"", "content.xml": b""})),
    (".xls", "CSV", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)),
    ("MAT-file", "Matrix Market", b"MATLAB 5.0 MAT-file" + bytes(200)),
    ("MAT-file", "Matrix Market", struct.pack("<5i2sd", 0, 1, 1, 0, 2, b"A", 1)),
    ("MAT-file", "Matrix Market", struct.pack(">5i2sd", 1000, 1, 1, 0, 2, b"A", 1)),
]


@pytest.mark.parametrize(("kind", "advice", "text"), TEXTS)
def test_text(netcentral, kind, advice, text):
    for name in ["-", "g.txt", "g.csv", "g.tsv", "g.edgelist"]:
        message = refusal(netcentral, text, name=name)
        assert kind in message
        assert advice in message
    assert kind in refusal(netcentral, text.replace("\n", "\r\n").encode("utf-16"))


@pytest.mark.parametrize(("kind", "advice", "content"), BINARY, ids=range(len(BINARY)))
def test_binary_files_as_graphs_and_as_tables(netcentral, kind, advice, content):
    as_graph = refusal(netcentral, content, name="g.mat")
    as_labels = netcentral("classify", "-", "--labels", "g.mat", stdin=b"1 2", status=1).stderr
    for message in [as_graph, as_labels]:
        assert kind in message
        assert advice in message


@pytest.mark.parametrize(
    ("text", "name", "wanted"),
    [
        ("DL,N\nDL,AA\n", "g.csv", "AA-DL DL-N"),
        ("@base @prefix\n@base @ann\n", "-", "'@ann-'@base '@base-'@prefix"),
        ("1 2\n2 3\n", "g.mat", "1-2 2-3"),
        ("1\t2\n2\t3\n", "g.xls", "1-2 2-3"),
    ],
)
def test_lists_that_resemble_them_are_read(netcentral, text, name, wanted):
    assert edges_of(netcentral, text, "--no-header", name=name)[0] == wanted
