/* What rows and columns are taken to mean. Beside each kind stand files that only resemble it. */
#include "config.h"
#include "formats/samples.h"

#define NBSP "\xc2\xa0"
#define COMPOSED "Jos\xc3\xa9"
#define DECOMPOSED "Jose\xcc\x81"
#define ROUTES                                                                                     \
    "2B,410,AER,2965,KZN,2990,,0,CR2\n2B,410,ASF,2966,KZN,2990,,0,CR2\n"                           \
    "2B,410,KZN,2990,AER,2965,,0,CR2\n2G,1654,BTK,6922,IKT,2937,Y,0,AN4\n"
#define TRIPLES "ann,knows,bob\nbob,likes,cat\n"

static const sample samples[] = {
    /* Relations. */
    {"1\tknows\t2\n2\tknows\t3\n3\tlikes\t1\n3\tknows\t4\n", "", "1-2 1-3 2-3 3-4", "relation"},
    {"1\tknows\t2\n2\tknows\t3\n3\tlikes\t1\n3\tknows\t4\n", "only_relation=likes", "1-3",
     "relation"},
    {"007\t_hypernym\t012\n012\t_hypernym\t031\n031\t_also_see\t007\n", "",
     "007-012 007-031 012-031", "relation"},
    {"Q1 P31 Q5\nQ2 P31 Q6\nQ3 P17 Q7\nQ4 P17 Q8\n", "", "Q1-Q5 Q2-Q6 Q3-Q7 Q4-Q8", "relation"},
    {"a r b 2014\nb r c 2014\nc s a 2015\n", "", "a-b a-c b-c", "relation"},
    {"subject,predicate,object\n" TRIPLES, "", "ann-bob bob-cat", NULL},
    {"head,relation,tail\n" TRIPLES, "only_relation=likes", "bob-cat", NULL},
    {"head,relation,tail\n0,0,1\n1,1,2\n", "", "0-1 1-2", NULL},
    {"start,type,end\n" TRIPLES, "", "ann-bob bob-cat", NULL},
    {"h\tr\tt\n5\t0\t6\n6\t1\t7\n", "", "5-6 6-7", "for a header"},
    {"Facts\nsubject,predicate,object\n" TRIPLES "cat,knows,ann\n", "", "ann-bob ann-cat bob-cat",
     "title"},
    {"drug,interaction,gene\nx,binds,y\n", "", "x-y", NULL},
    {"5 0 6\n6 1 7\n", "relation=2 only_relation=1", "6-7", NULL},
    {"source,target,type\na,b,x\nb,c,y\n", "only_relation=y", "b-c", NULL},
    {"1,Up,5\n1,Heat,1\n2,Alien,5\n2,Brazil,1\n", "", "1-Up 1-Heat 2-Alien 2-Brazil",
     "ignored the values in column 3"},
    {"1,pie,5\n2,tea,3\n3,pie,4\n4,jam,1\n5,tea,2\n", "", "1-pie pie-3 2-tea tea-5 4-jam",
     "may hold a `relation`"},
    {"ann wasBornIn rome\nbob worksAt acme\n", "", "ann-rome bob-acme", "relation"},
    {"<x:a> <x:p> <x:b> .\n# note\n_:n<x:q><x:\\u00e9>.\n<x:b> <x:p> _:n.\n", "",
     "x:a>x:b x:b>_:n _:n>x:\xc3\xa9", NULL},
    {"<x:a> <x:age> \"4 \\\" .\"^^<x:t> .\n<x:a> <x:p> <x:b> <x:graph> . # why\n", "", "x:a>x:b",
     "skipped 1 statement"},
    {"<x:a> <x:p> <x:b> .\n<x:b> <x:q> <x:c> .\n", "only_relation=x:q", "x:b>x:c", NULL},
    {"a pp b c\nb pd c\nd\n", "format=sif", "a-b a-c b-c", NULL},
    {"a x\tpp\tb, y\nc\tpd\ta x\n", "format=sif only_relation=pp", "a x-b, y", NULL},
    {"a pp b c\nb pp c\nc pd a\n", "", "a-b a-c b-c", "a node, a relation and its neighbours"},
    {"graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 kind \"x\" ]\n"
     "edge [ source 2 target 3 kind \"y\" ] ]",
     "relation=kind only_relation=y edge_attributes=true", "2-3", NULL},

    /* Headers. */
    {"from_user,to_user\nann,bob\nbob,cat\n", "", "ann-bob bob-cat", NULL},
    {"# from_user to_user\nann bob\n", "", "ann-bob", NULL},
    {"0,1\nann,bob\nbob,cat\n", "", "ann-bob bob-cat", "for a header"},
    {"Head Neck\nArm Hand\nLeg Foot\n", "", "Head-Neck Arm-Hand Leg-Foot", "for data"},
    {"parent,child\nann,bob\n", "", "ann-bob", NULL},
    {"Gene,Disease\nTP53,glioma\nBRCA1,glioma\n", "", "TP53-glioma glioma-BRCA1", "for a header"},
    {"Abflug,Ankunft\nJFK,LHR\nLHR,CDG\nCDG,JFK\n", "", "JFK-LHR JFK-CDG LHR-CDG", "for a header"},
    {"kto,komu\na@x,b@x\nb@x,c@x\nc@x,a@x\n", "", "a@x-b@x a@x-c@x b@x-c@x", "for a header"},
    {"kto,komu\nann,bobby\nbobby,cy\n", "source=kto target=komu", "ann-bobby bobby-cy", NULL},
    {"kto,komu\nann,bobby\nbobby,cy\n", "", "kto-komu ann-bobby bobby-cy", "for data"},
    {"parent,child\nchild,baby\nadult,parent\n", "", "parent-child parent-adult child-baby", NULL},
    {"a,b\nc,d\n", "", "a-b c-d", NULL},
    {"user_a,item_a\nuser_b,item_b\n", "", "user_a-item_a user_b-item_b", NULL},
    {"ann,dog,cat\nbob,eel,cat\n", "", "ann-dog bob-eel", "ignored the text in column 3"},

    /* Which column. */
    {"~id,~from,~to,dist\n7,1,2,809\n8,2,3,214\n", "weighted=true", "1-2:809 2-3:214", NULL},
    {"protein1 protein2 fusion textmining combined_score\nA B 0 5 490\nB C 0 9 198\n",
     "weighted=true", "A-B:490 B-C:198", "\"combined_score\", though column \"textmining\""},
    {"from,to,year,calls\na,b,2020,3\n", "weighted=true", "a-b:3", "`weight` chooses"},
    {ROUTES, "source=3 target=5", "AER-KZN KZN-ASF BTK-IKT", "ignored the values"},
    {"0,a,b\n1,b,c\n2,c,a\n", "", "a-b a-c b-c", "has ids or times"},
    {"date,first,second\n2020-01-01,a,b\n2020-01-01,b,c\n", "", "a-b b-c", "has ids or times"},
    {"from,to,source\na,b,web\nb,c,app\n", "", "a-b b-c", NULL},
    {"user1,user2,from,to\na,b,2001,2005\n", "", "2001-2005", "from \"from\" to \"to\""},
    {"#Interaction ID\tGene Interactor A\tGene Interactor B\n103\t64\t23\n", "", "23-64",
     "edges run"},
    {"source,target,type\na,b,mutual\nb,c,friend\n", "", "a-b b-c", NULL},
    {"Target,Regulator\ng1,tf\n", "directed=true", "tf>g1", "from \"Regulator\" to \"Target\""},
    {"Source;Cible;Type\na;b;Orient\xc3\xa9\nb;c;Non orient\xc3\xa9\n", "", "a>b b>c c>b", NULL},
    {"Source,Target,Typ\na,b,Gerichtet\n", "", "a>b", NULL},
    {"source,target,directed\na,b,True\nb,c,False\n", "", "a>b b>c c>b", NULL},
    {"Source,Target,Type\na,b,Suunnattu\nb,c,Suunnattu\n", "", "a-b b-c", "`directed` settles"},

    /* Matrices. */
    {",c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", "", "c-b a-b", "adjacency matrix"},
    {"id,3,1,2\n1,0,0,7\n2,0,0,0\n3,0,4,0\n", "", "1>2:7 3>1:4", "adjacency matrix"},
    {",a,b\na,0,1\nb,0,0\n", "", "a>b", "adjacency matrix"},
    {"0,1,0\n1,0,1\n0,1,0\n", "", "0-1 1-2", "adjacency matrix"},
    {"0 4 0\n4 0 2\n0 2 0\n", "", "0-1:4 1-2:2", "adjacency matrix"},
    {"0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "", "0-1 1-2", "adjacency matrix"},
    {"a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "", "a-b b-c", "adjacency matrix"},
    {"1 0 0\n1 1 0\n0 1 0\n0 0 1\n0 0 1\n", "", "bipartite 0-0 1-0 1-1 2-1 3-2 4-2", "two kinds"},
    {"who,E1,E2,E3\nAnn,1,0,0\nBob,1,,1\n", "", "bipartite Ann-E1 Bob-E1 Bob-E3", "two kinds"},
    {",1,2,3\n1,1,0,0\n2,0,0,1\n3,0,1,0\n4,1,0,0\n", "", "bipartite 1-1 2-3 3-2 4-1", "two kinds"},
    {",a,b,c\na,NA,1,NA\nb,1,NA,NA\nc,NA,NA,0\n", "", "a-b", "for no edge"},
    {"source,target,weight\n0,1,2\n1,0,3\n2,3,0\n", "directed=true", "0>1:2 1>0:3 2>3:0", NULL},
    {"0 1 1\n1 0 1\n", "weighted=true", "0-1:1", NULL},
    {"1 2 3\n2 3 1\n3 1 2\n", "weighted=true", "1-2:3 1-3:2 2-3:1", NULL},
    {"u,v,w\n0,1,1\n1,0,1\n1,1,1\n", "weighted=true", "0-1:1 1-1:1", "edges run"},

    /* Missing values. */
    {"1,2\nNaN,3\n2,n/a\n#DIV/0!,4\n2,3\n", "", "1-2 2-3", "skipped 3 rows with a missing node"},
    {"a,b\n1.0,2.0\nnan,3.0\n2.0,3.0\n", "header=true", "1-2 2-3", "skipped 1 row"},
    {"DE,NA\nNA,ZA\n", "", "DE-NA NA-ZA", NULL},
    {"a,NaN\nb,a\n", "", "a-NaN a-b", "line 1: kept a mark for a missing value"},
    {"Source,Target,Type\n1,\"NaN\",Undirected\n1,2,Undirected\n", "", "1-NaN 1-2", "kept a mark"},
    {"% sym unweighted\n1\tNaN\n1\t2\n", "", "1-NaN 1-2", "kept a mark"},
    {"from,to,weight\na,b,2\nb,c,\nc,d,NA\n", "missing_weight=0.5", "a-b:2 b-c:0.5 c-d:0.5",
     "filled in 2 rows"},
    {"from,to,weight\na,b,2\nb,c,\n", "missing_weight=skip", "a-b:2", "skipped 1 row"},

    /* Look-alikes. */
    {"10 a\n10.0 b\nc a\n", "", "10-a a-c 10.0-b", "such as \"10.0\" differs"},
    {"10,2\n10.0,3\n2,3.00\n", "merge_lookalikes=true", "2-3 2-10 3-10", NULL},
    {"x y,a\nx" NBSP "y,b\n", "merge_lookalikes=true", "x y-a x y-b", NULL},
#if NCI_HAVE_UTF8PROC
    {COMPOSED ",a\n" DECOMPOSED ",b\n", "", COMPOSED "-a " DECOMPOSED "-b", "`merge_lookalikes`"},
    {COMPOSED ",a\n" DECOMPOSED ",b\n", "merge_lookalikes=true", COMPOSED "-a " COMPOSED "-b",
     NULL},
#endif
    {DECOMPOSED ",a\n" DECOMPOSED ",b\n", "", DECOMPOSED "-a " DECOMPOSED "-b", NULL},

    /* Lists of neighbours, tuples and ragged rows. */
    {"1: 2 3\n2: 3\n3:\n", "", "1-2 1-3 2-3", "a node and its neighbours"},
    {"a: b, c\nb: c\n", "format=adjlist", "a-b a-c b-c", NULL},
    {"1:2,3\n2:3\n", "format=adjlist", "1-2 1-3 2-3", NULL},
    {"a: ['b', 'c']\nb: []\n", "", "a-b a-c", "its neighbours"},
    {"GO:1 GO:2 GO:3\n", "format=adjlist", "GO:1-GO:2 GO:1-GO:3", NULL},
    {"5 2 3 4\n2 5\n3 5 4\n4\n", "", "2-5 3-4 3-5 4-5", "its neighbours"},
    {"a b c\nb c\nc a\n", "", "a-b a-c b-c", "its neighbours"},
    {"a;b\nc;d\nk;l;m\n", "", "a-b c-d k-l k-m", "its neighbours"},
    {"a;b;c\nk;l;m\n", "", "a-b k-l", "`format=adjlist`"},
    {"(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "", "(0, 0)-(0, 1) (0, 1)-(1, 1)", NULL},
    {"(0, 0),(0, 1),2\n", "weighted=true", "(0, 0)-(0, 1):2", NULL},
    {"(0, 0) (0, 1) (1, 0)\n(0, 1)\n", "format=adjlist", "(0, 0)-(0, 1) (0, 0)-(1, 0)", NULL},
    {"a\tb\tx\ty\nb\tc\tx\nc\td\tx\n", "", "a-b b-c c-d", "ignored the text in column 3"},
    {"a\tb\nb\tc\tsee note\nb\td\n", "", "a-b b-c b-d", "line 2: ignored the cells"},

    /* Logs. */
    {"a b\na b\nb a\nb c\n", "count_repeats=true", "a-b:3 b-c:1", NULL},
    {"1 2\n1 2\n2 1\n", "count_repeats=true weighted=true directed=true", "1>2:2 2>1:1", NULL},
    {"from,to,weight\na,b,5\na,b,5\n", "count_repeats=true", "a-b:10", "which were added"},
    {"from,to,weight\na,b,5\na,b,5\n", "count_repeats=true weighted=false", "a-b:2", NULL},
    {"p sp 2 2\na 1 2 7\na 1 2 7\n", "count_repeats=true weighted=false", "1>2:2", NULL},
};

START_TEST(reads) {
    expect_sample(&samples[_i]);
}
END_TEST

static const refusal refusals[] = {
    {"head,relation,tail\n" TRIPLES, "only_relation=like", NOT_FOUND, "one has \"knows\""},
    {"a b x\n", "only_relation=x", NOT_FOUND, "name it with `relation`"},
    {"p sp 2 1\na 1 2 7\n", "only_relation=x", NOT_FOUND, "`only_relation` \"x\""},
    {"p sp 2 1\na 1 2 7\n", "relation=x", NOT_FOUND, "`relation` \"x\""},
    {"<x:a> <x:p> <x:b> .\n<x:b> <x:p> <x:c>\n", "", FORMAT, "line 2: N-Triples has"},
    {"a pp b\nb pp\n", "format=sif", FORMAT, "line 2: SIF has"},
    {"~id,~from,~to\n7,1,2\n", "weighted=true", FORMAT, "name it with `weight`"},
    {ROUTES, "", FORMAT, "as in `source=3` `target=5`"},
    {"0 1 0 1\n1 0 1 0\n0 1 0 1\n", "", FORMAT, "3 rows and 4 columns"},
    {",x,y,z\nx,5,2,3\ny,2,7,1\nz,3,1,9\nTotal,10,10,13\n", "", FORMAT, "look like a matrix"},
    {"plant,bee,fly,moth\nrose,3,1,2\nlily,5,2,7\niris,1,0,4\n", "", FORMAT, "look like a matrix"},
    {"who,E1,E2,note\nAnn,1,0,x\nBob,1,1,y\nCy,0,1,z\n", "", FORMAT, "look like a matrix"},
    {"from,to,weight\na,b,1\nb,c,\n", "", FORMAT, "`missing_weight`"},
    {"from,to,weight\na,b,1\nb,c,n/a\n", "", FORMAT, "`missing_weight`"},
    {"a b\n", "missing_weight=-1", OPTION, "`missing_weight` takes"},
    {"1,NA\n2,NA\n", "", FORMAT, "has both ends"},
    {"1 2 3\n2 3 1\n3\n", "", FORMAT, "line 3: an edge needs two nodes"},
};

START_TEST(refuses) {
    expect_refusal(&refusals[_i]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, reads, 0, sizeof samples / sizeof *samples);
    tcase_add_loop_test(tests, refuses, 0, sizeof refusals / sizeof *refusals);
}
