"""Tables of pairs as other programs write them: their headers, their columns and their ids."""

import pytest

from mwis import InputError, InputWarning

EDGES = {("a", "b"), ("b", "c")}


@pytest.mark.parametrize(
    "header",
    [
        *("level_0,level_1,0", "gene1,gene2,0", "source,target,0", ",,0", "0,1,2", "V1,V2,V3"),
        *("index,variable,value", "Var1,Var2,Freq", "_c0,_c1,_c2", "gene,level_1,0"),
    ],
)
def test_names_that_programs_make_up(load, header):
    assert load(f"{header}\na,b,0.91\nb,c,0.88\n") == (dict.fromkeys("abc", 1), EDGES)


@pytest.mark.parametrize(
    "text",
    [
        ",level_0,level_1,0\n1,a,b,0.91\n5,b,c,0.88\n",
        ",0,1\n0,a,b\n1,b,c\n",
        "0,1\na,b\nb,c\n",
        "V1,V2\na,b\nb,c\n",
        "column_0,column_1\na,b\nb,c\n",
        "a,b,0\nb,c,0.5\n",
        "p,q,since\na,b,2024-01-31\nb,c,2024-02-01\n",
    ],
)
def test_where_the_pairs_start(load, text):
    assert load(text)[1] == EDGES


def test_a_first_row_like_the_others_is_an_edge(load):
    assert load("V1,V2\nV3,V4\n")[1] == {("V1", "V2"), ("V3", "V4")}
    assert load("n1,n2,0\nn3,n4,1\n")[1] == {("n1", "n2"), ("n3", "n4")}
    assert load("0,1\n1,2\n")[1] == {(0, 1), (1, 2)}


@pytest.mark.parametrize("text", ["0,1\n5,6\n6,7\n", "0,1,2\n1,2,0.5\n2,3,1.0\n"])
def test_names_of_pandas_over_numbers_are_warned_of(load, text):
    with pytest.warns(InputWarning, match="pandas' names"):
        assert (0, 1) in load(text)[1]


def test_a_first_row_that_may_be_either_is_asked_about(load):
    text = "drug,other,0\na,b,0.91\nb,c,0.88\n"
    with pytest.raises(InputError, match=r"a header or an edge.*--source 'drug'"):
        load(text)
    assert load(text, source="drug", target="other")[1] == EDGES
    assert len(load(text, source=1, target=2)[1]) == 3


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("FID1\tID1\tFID2\tID2\tN_SNP\tIBS0\tKinship", "F{0}\t{0}\tF{1}\t{1}\t9\t0\t{2}"),
        ("#FID1\tIID1\tFID2\tIID2\tNSNP\tKINSHIP", "0\t{0}\t0\t{1}\t9\t{2}"),
        ("FID\tID1\tID2\tZ0\tPhi\tKinship", "F\t{0}\t{1}\t0\t0.5\t{2}"),
        ("  FID1 IID1  FID2 IID2 Z1 Z2 PI_HAT IBS1 IBS2", "  F {0}  F {1} 0 1 {2} 4 5"),
        (" CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2", " 1 10 {0} 1 20 {1} {2}"),
        ("#CHROM_A\tPOS_A\tID_A\tCHROM_B\tPOS_B\tID_B\tUNPHASED_R2", "1\t1\t{0}\t1\t2\t{1}\t{2}"),
    ],
)
def test_king_and_plink(load, notes, header, row):
    text = "\n".join([header, row.format("a", "b", 0.25), row.format("b", "c", 0.01), ""])
    assert load(text)[1] == EDGES
    assert "--above X keeps" in notes.text
    assert load(text, above=0.1) == (dict.fromkeys("abc", 1), {("a", "b")})


def test_pairs_of_letters_are_no_graph6(load):
    assert load("D|E\nE|F\n")[1] == {("D", "E"), ("E", "F")}


def test_ids_of_other_numbers_are_no_twins(load):
    assert len(load("source,target\nCell 1 11,Cell 11 1\n")[0]) == 2


def test_individuals_are_numbered_within_their_families(load):
    text = "FID1 IID1 FID2 IID2 PI_HAT\nF 1 F 2 0.5\nG 1 F 2 0.5\n"
    assert load(text)[1] == {("F_1", "F_2"), ("F_2", "G_1")}


@pytest.mark.parametrize(
    ("first", "second"), [("MILL", "Mill"), ("Old Mill", "Old  Mill"), ("7", "007"), ("É", "é")]
)
def test_ids_that_look_alike_are_warned_of(load, first, second):
    text = f"source,target\n{first},x\n{second},y\n"
    with pytest.warns(InputWarning, match=f"line 3: '{second}' and '{first}' were kept apart"):
        assert len(load(text)[0]) == 4
    listed = f"id,weight\n{first},1\n{second},1\nx,1\ny,1\n"
    assert len(load(text, vertices=listed)[0]) == 4
