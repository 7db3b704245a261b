"""The constants that shape a search, apart from the kernels so that reading them is quick."""

#: With this much depth left or more, the large spawn is searched one move less deep, where it is
#: as rare as this. Searches of depth 3 or less are therefore exact.
SHALLOWER_FROM = 3
RARE = 0.25
#: In moves: no board is safer than the network's noise.
LEAST_DANGER = 10.0
