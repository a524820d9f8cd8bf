"""A shallow layer of heavy gas on a staggered grid, in the manner of Hankin and Britter's TWODEE.

Cells hold the depth h and b = g' h, which also measures the fuel. The velocity u lives on their faces. With
m = h + b / g, the ground at z, the wind a, and a source of q per unit area whose reduced gravity is g_s:

    dh/dt     + div(h u)   = q + w                                                              `fluxes`, `entrainment`
    db/dt     + div(b u)   = g_s q                                                              `fluxes`
    d(m u)/dt + div(m u u) = -grad(b h / 2) - b grad z + c (|a| a - |u| u) + w a - k D (u - a)  `momentum`

`step` calls those kernels in turn. It is plain Python, so that no kernel calls one in another file.
"""
