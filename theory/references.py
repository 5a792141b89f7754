"""The works that the code and the manual cite. A detail that could not be confirmed is left out."""

from typing import NamedTuple


class Reference(NamedTuple):
    short: str
    """As it stands in a sentence."""
    citation: str
    """In full, as plain text."""
    use: str
    """What flumeloads takes from it."""
    through: str = ""
    """Where the work itself was not opened: the source of its details, and of what is taken from it."""
    remark: str = ""

    @property
    def opened(self) -> bool:
        return not self.through


_KLAMMER = "Klammer et al. (1996)"
_SHTENCEL = "Shtencel's paper"
_MENDES = "Mendes and Fonseca's paper"
_LISTS = "the reference lists of public software"

_LITERATURE = {
    "aces": Reference(
        "the ACES user's guide",
        "US Army Corps of Engineers. Automated Coastal Engineering System (ACES), user's guide, example 4-3.",
        "A worked example that checks the arithmetic of the Sainflou and Miche–Rundgren methods.",
        "the Corps' CHESS code, which quotes the example",
    ),
    "bagnold-1938": Reference(
        "Bagnold (1938)",
        "Bagnold, R. A. (1938). Interim report on wave-pressure research. Journal of the Institution of Civil "
        "Engineers, 12, 202–226.",
        "The piston model, which scales a peak that an air pocket cushions.",
        f"{_KLAMMER}, who give the citation but not the formula",
    ),
    "burg-1975": Reference(
        "Burg (1975)",
        "Burg, J. P. (1975). Maximum entropy spectral analysis. PhD thesis, Stanford University.",
        "The linear prediction that continues a gauge's record past its ends.",
        _LISTS,
    ),
    "campbell-1980": Reference(
        "Campbell and Weynberg (1980)",
        "Campbell and Weynberg (1980). Measurement of parameters affecting slamming. Report 440, University of "
        "Southampton.",
        "The slamming coefficient of a cylinder against its penetration.",
        "public implementations of DNV-RP-C205",
    ),
    "cheng-1983": Reference(
        "Cheng and Amin (1983)",
        "Cheng, R. C. H. and Amin, N. A. K. (1983). Estimating parameters in continuous univariate distributions with "
        "a shifted origin. Journal of the Royal Statistical Society, Series B, 45(3), 394–403. "
        "doi:10.1111/j.2517-6161.1983.tb01268.x",
        "The fit by the maximum product of spacings.",
        _LISTS,
    ),
    "cooker-1995": Reference(
        "Cooker and Peregrine (1995)",
        "Cooker, M. J. and Peregrine, D. H. (1995). Pressure-impulse theory for liquid impact problems. Journal of "
        "Fluid Mechanics, 297, 193–214. doi:10.1017/S0022112095003053",
        "The pressure impulse on a wall, whose series was derived anew for flumeloads.",
        _LISTS,
    ),
    "dnv": Reference(
        "DNV-RP-C205",
        "DNV. Environmental conditions and environmental loads. Recommended practice DNV-RP-C205.",
        "The use of Campbell and Weynberg's coefficient for the slam on a pile.",
        "public implementations of it",
    ),
    "goda-1966": Reference(
        "Goda (1966)",
        "Goda (1966). A model of the slam on a pile.",
        "The slamming coefficient that falls linearly from π.",
        "a public implementation that quotes Wienke and Oumeraci (2005)",
        "Its title and its co-authors could not be confirmed.",
    ),
    "goda-1985": Reference(
        "Goda (1985)",
        "Goda, Y. (1985). Random seas and design of maritime structures. University of Tokyo Press, Tokyo, 323 pp.",
        "The design pressures on a caisson breakwater.",
        f"{_KLAMMER} for the citation; the formula's results agree with the `breakwater` package",
    ),
    "kds": Reference(
        "KDS 64 10 10",
        "KDS 64 10 10. Korea's design standard for ports, eq. 4.3-67.",
        "The suction on a wall under a wave's trough, which goes with Goda's formula.",
        "an excerpt of that equation",
    ),
    "klammer-1996": Reference(
        _KLAMMER,
        "Klammer, P., Kortenhaus, A. and Oumeraci, H. (1996). Wave impact loading of vertical face structures for "
        "dynamic stability analysis: prediction formulae. Coastal Engineering Proceedings, chapter 196.",
        "The symbols of an impact, the breaker height, the impact force and its diagram, and the modified Weibull law.",
        remark="The copy shows no year or volume, and the year has not been checked against the publisher's record.",
    ),
    "maccamy-1954": Reference(
        "MacCamy and Fuchs (1954)",
        "MacCamy, R. C. and Fuchs, R. A. (1954). Wave forces on piles: a diffraction theory. Technical Memorandum 69, "
        "US Army Beach Erosion Board, 17 pp.",
        "The force on a large circular cylinder.",
        "Mogridge and Jamieson (1976)",
    ),
    "mansard-1980": Reference(
        "Mansard and Funke (1980)",
        "Mansard, E. P. D. and Funke, E. R. (1980). The measurement of incident and reflected spectra using a least "
        "squares method. Proceedings of the 17th International Conference on Coastal Engineering, 154–172.",
        "The separation of incident and reflected waves by least squares.",
        _LISTS,
    ),
    "mendes": Reference(
        "Mendes and Fonseca",
        "Mendes, D. and Fonseca, D. (n.d.). A new methodology to calculate wave-induced forces on structures under "
        "breaking and non-breaking waves. CERIS, Instituto Superior Técnico, Lisbon, and HAEDES Portugal.",
        "Morison's equation, the slam on a pile with its default coefficients, and pier loads from SWASH.",
        remark="The copy shows neither its year nor where it was published.",
    ),
    "miche-1944": Reference(
        "Miche (1944)",
        "Miche, M. (1944). Mouvements ondulatoires de la mer en profondeur constante et décroissante. Annales des "
        "Ponts et Chaussées, 114.",
        "Standing waves to second order, and the steepest progressive wave.",
        f"{_SHTENCEL}, which gives the citation but not the formulas",
    ),
    "mogridge-1976": Reference(
        "Mogridge and Jamieson (1976)",
        "Mogridge, G. R. and Jamieson, W. W. (1976). Wave forces on square caissons. Coastal Engineering Proceedings, "
        "1(15), chapter 133.",
        "The force on a square caisson, and the range in which it was tested.",
    ),
    "morison-1950": Reference(
        "Morison et al. (1950)",
        "Morison, J. R., O'Brien, M. P., Johnson, J. W. and Schaaf, S. A. (1950). The force exerted by surface waves "
        "on piles. Petroleum Transactions, AIME, 189, 149–154.",
        "Drag and inertia on a slender pile.",
        f"{_MENDES} for the equation, and {_LISTS} for the citation",
    ),
    "munk-1949": Reference(
        "Munk (1949)",
        "Munk, W. H. (1949). The solitary wave theory and its application to surf problems. Annals of the New York "
        "Academy of Sciences, 378–424.",
        "The mass and speed of a solitary breaker, and its height of 0.78 times the depth.",
        _KLAMMER,
    ),
    "okabe-2008": Reference(
        "Okabe and Ito (2008)",
        "Okabe, M. and Ito, K. (2008). Color Universal Design (CUD): how to make figures and presentations that are "
        "friendly to colorblind people.",
        "The colours of the figures.",
        _LISTS,
    ),
    "oumeraci-1993": Reference(
        "Oumeraci et al. (1993)",
        "Oumeraci, H., Klammer, P. and Partenscky, H.-W. (1993). Classification of breaking wave loads on vertical "
        "structures. Journal of Waterway, Port, Coastal and Ocean Engineering, 119(4), 381–397.",
        "The breaker height before a reflecting wall.",
        _KLAMMER,
    ),
    "oumeraci-1994": Reference(
        "Oumeraci and Kortenhaus (1994)",
        "Oumeraci, H. and Kortenhaus, A. (1994). Analysis of dynamic response of caisson breakwaters. Coastal "
        "Engineering, 22(1/2), 159–183.",
        "The idea of the dynamic load factor.",
        _KLAMMER,
    ),
    "rienecker-1981": Reference(
        "Rienecker and Fenton (1981)",
        "Rienecker, M. M. and Fenton, J. D. (1981). A Fourier approximation method for steady water waves. Journal of "
        "Fluid Mechanics, 104, 119–137.",
        "The stream function of a steep wave.",
        f"the `raschii` library, which solves it, and {_LISTS}",
    ),
    "rundgren-1958": Reference(
        "Rundgren (1958)",
        "Rundgren, L. (1958). Water wave forces. Bull. Inst. Hydr., 54, Stockholm.",
        "Standing waves to second order, with partial reflection.",
        f"{_SHTENCEL} for the citation and the range; the formulas reproduce an example of the ACES user's guide",
    ),
    "sainflou-1928": Reference(
        "Sainflou (1928)",
        "Sainflou, G. (1928). Essai sur les digues maritimes verticales. Annales des Ponts et Chaussées, 4.",
        "The pressure of a standing wave on a wall.",
        _SHTENCEL,
    ),
    "shtencel": Reference(
        "Shtencel",
        "Shtencel, V. K. (n.d.). Pressure upon vertical wall from standing waves. Coastal Engineering Proceedings, "
        "chapter 91.",
        "His own theory of standing waves, and Sainflou's.",
        remark="The copy shows no year or volume.",
    ),
    "spm-1984": Reference(
        "the Shore Protection Manual (1984)",
        "Coastal Engineering Research Center (1984). Shore Protection Manual. Washington, D.C.",
        "The factor 2.5 on the drag of a breaking wave.",
        _MENDES,
    ),
    "takahashi-1993": Reference(
        "Takahashi et al. (1993)",
        "Takahashi, S., Tanimoto, K. and Shimosako, K. (1993). Experimental study of impulsive pressures on composite "
        "breakwaters. Report of the Port and Harbour Research Institute, 31(5), 33–72.",
        "The impulsive coefficient in Goda's formula.",
        f"{_KLAMMER} for the citation; the formula's results agree with the `breakwater` package",
    ),
    "wave-loading-2023": Reference(
        "the lecture notes Wave loading on structures (2023)",
        "Wave loading on structures (autumn 2023). Lecture notes that name no author, sections 4.1–4.4.",
        "Linear theory's load on a wall, and its straight-line diagram.",
    ),
    "weibull-1951": Reference(
        "Weibull (1951)",
        "Weibull, W. (1951). A statistical distribution function of wide applicability. Journal of Applied Mechanics, "
        "18, 293–297.",
        "The law that is fitted to the logarithms of the peaks.",
        _KLAMMER,
    ),
    "wienke-2005": Reference(
        "Wienke and Oumeraci (2005)",
        "Wienke, J. and Oumeraci, H. (2005). Breaking wave impact force on a vertical and inclined slender pile: "
        "theoretical and large-scale model investigations. Coastal Engineering, 52(5), 435–462. "
        "doi:10.1016/j.coastaleng.2004.12.008",
        "The slam of a breaking crest on a pile, and its history.",
        f"{_MENDES} for the peak, and a public implementation, checked by derivation, for the history",
    ),
    "zelt-1992": Reference(
        "Zelt and Skjelbreia (1992)",
        "Zelt, J. A. and Skjelbreia, J. E. (1992). Estimating incident and reflected wave fields using an arbitrary "
        "number of wave gauges. Proceedings of the 23rd International Conference on Coastal Engineering, 777–789.",
        "The separation by least squares for any number of gauges. flumeloads weights all gauges equally.",
        _LISTS,
    ),
    "zijlema-2011": Reference(
        "Zijlema et al. (2011)",
        "Zijlema, M., Stelling, G. and Smit, P. (2011). SWASH: an operational public domain code for simulating wave "
        "fields and rapidly varied flows in coastal waters. Coastal Engineering, 58(10), 992–1012. "
        "doi:10.1016/j.coastaleng.2011.05.015",
        "The wave model whose output flumeloads reads.",
        _LISTS,
    ),
}

DATA_SETS = {
    "briggs-1995": Reference(
        "Briggs (1995)",
        "Briggs, M. (1995). Gauge records of a solitary wave at a vertical wall. US Army Corps of Engineers. Copy in "
        "the GitHub repository clawpack/geoclaw, commit 1af3d3e.",
        "A check of the analysis of gauges alone.",
    ),
    "chen-2014": Reference(
        "Chen et al. (2014)",
        "Chen et al. (2014). The force of regular waves on a pile. Ocean Engineering, 88. Digitised copy in a tutorial "
        "of the GitHub repository REEF3D/REEF3D, commit 2f8142d.",
        "A check of a record with few, uneven samples.",
    ),
    "coastal-dynamics": Reference(
        "A teaching laboratory's tests",
        "Pressures of regular waves on a wall, and under steep waves. GitHub repository "
        "MagicMjs/CoastalDynamicsExpProcessing, commit 2c2ca4f.",
        "A check of noisy records whose zeros jump.",
    ),
    "leekunhwee": Reference(
        "leekunhwee's hammer test",
        "A hammer test with an accelerometer. GitHub repository leekunhwee/Vibration-Signal-Processing, commit "
        "d9edffe.",
        "A check of the modes that are found from a hammer test.",
    ),
    "lobovsky-2014": Reference(
        "Lobovský et al. (2014)",
        "Lobovský et al. (2014). The pressures of a dam break on a dry wall. UPM. Copy in the GitHub repository "
        "TNL-Project/TNL-SPH, commit 0c3d51f.",
        "A check of a peak and its rise time at 20 kHz.",
    ),
    "ptb": Reference(
        "PTB's shock record",
        "PTB. An accelerometer's measured input and output under a shock, with its calibration. GitHub repository "
        "PTB-M4D/PyDynamic, commit 8a25ec0.",
        "A check of the removal of a sensor's ringing.",
    ),
    "irschik-2002": Reference(
        "Irschik, Sparboom and Oumeraci (2002)",
        "Irschik, Sparboom and Oumeraci (2002). The force of one breaker on a pile in Hannover's Large Wave Flume. "
        "Digitised copy in a tutorial of the GitHub repository REEF3D/REEF3D, commit 2f8142d.",
        "A check of the slam's impulse on a pile.",
    ),
    "seaside": Reference(
        "The Seaside model",
        "Oregon State University. A bore in the model of Seaside. Copy in the GitHub repository "
        "GeoscienceAustralia/ptha, commit 81de103.",
        "A check of a gauge that starts dry.",
    ),
    "slosim": Reference(
        "kimimgo's sloshing simulation",
        "A sloshing tank, simulated with DualSPHysics. GitHub repository kimimgo/slosim-agent, commit 74e0110.",
        "A check of slams after a solver's start.",
    ),
    "souto-iglesias": Reference(
        "Souto-Iglesias and Botia-Vera",
        "Souto-Iglesias, A. and Botia-Vera, E. Sloshing impact pressures, SPHERIC test 10. UPM. Copies in the GitHub "
        "repositories kimimgo/slosim-agent, commit a9efa2a, and eleclizard/DSPH-Temp, commit 4056149.",
        "A check of very short peaks, and of the fit.",
    ),
    "sriram": Reference(
        "Sriram, Agarwal and Schlurmann",
        "Sriram, V., Agarwal, S. and Schlurmann, T. Focused waves on a fixed and a towed pile, for the comparative "
        "study of ISOPE 2020. Copies, with an OpenFOAM simulation, in the GitHub repository Saliyar/ShortCodes, "
        "commit d69a1e2.",
        "A check of records with one or two loads.",
    ),
    "streicher": Reference(
        "Streicher",
        "Streicher, M. The example of the Impact-Analysis-Toolbox: bores on a dry wall. Ghent University. GitHub "
        "repository MaximilianStreicher/Impact-Analysis-Toolbox, commit 57441ba.",
        "A check of the events and their peak forces.",
    ),
    "sundsdal": Reference(
        "Sundsdal et al.",
        "Sundsdal, Greco, Hanssen and Lugni. Regular waves in a flume, with and without a fixed body. NTNU, CC0. "
        "GitHub repository KRSundsdal1/2D-ship-cross-section-in-regular-waves, commit 2465cee.",
        "A check of the measured reflection.",
    ),
}

REFERENCES: dict[str, Reference] = {**_LITERATURE, **DATA_SETS}
"""By first author and year; by the author alone where the year is not known. A method may add its own."""

SOURCES: dict[str, tuple[str, ...]] = {
    "bagnold_pressure": ("bagnold-1938",),
    "breaker_momentum": ("klammer-1996", "munk-1949"),
    "dynamic_load_factor": ("oumeraci-1994",),
    "effective_depth": ("klammer-1996",),
    "froude_factor": (),
    "goda_1966_coefficient": ("goda-1966",),
    "impacting_length": ("klammer-1996",),
    "morison_line_force": ("morison-1950", "mendes"),
    "normalise_breaker_type": ("klammer-1996",),
    "triangle_duration": ("klammer-1996",),
    "triangle_load_factor": ("oumeraci-1994",),
    "wave_number": (),
    "wavelength": (),
    "weibull_cdf": ("klammer-1996", "weibull-1951"),
    "weibull_quantile": ("klammer-1996", "weibull-1951"),
    "wienke_coefficient": ("wienke-2005",),
}
"""The keys of the sources of each public function that is no method, the main one first."""
