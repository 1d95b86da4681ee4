goods 2
bids 3
dummy 1
0	9.5	0	1	#
1	6	0	2	#
2	5	1	2	#
