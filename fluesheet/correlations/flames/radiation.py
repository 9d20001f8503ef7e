"""Radiation of H2O/CO2 mixtures and of grey walls.

The gas is a weighted sum of four grey gases and a clear one. The coefficients are those of Bordbar, Wecel and
Hyppänen (2014) for mixtures and of Bordbar et al. (2020) for the pure gases, from two public transcriptions that agree.
They were fitted at a total pressure of 1 atm.
"""

from collections.abc import Sequence

from scipy.constants import Stefan_Boltzmann, atm

from fluesheet.correlations.smooth import Number, blend, exp, polynomial

STEFAN_BOLTZMANN: float = Stefan_Boltzmann
"""W/(m² K⁴)."""

TEMPERATURE_RANGE = (500.0, 2400.0)
"""K. Outside it the weights keep their values at the nearer end."""

HIGHEST_PRESSURE = 2 * atm
"""Pa. Pressure broadens the lines, which the fit leaves out; it is trusted up to twice its own."""

MOLAR_RATIO_RANGE = (0.01, 4.0)
"""H2O over CO2 in the mixture fit. Outside it the model passes over to the pure gas, so no warning is due."""

_REFERENCE_TEMPERATURE = 1200.0
_TRACE_PRESSURE = 1e-3  # Pa

# By grey gas, power of the temperature and power of the molar ratio.
_MIXTURE_WEIGHTS = (
    (
        (0.7412956, -0.5244441, 0.582286, -0.2096994, 0.02420312),
        (-0.9412652, 0.2799577, -0.7672319, 0.3204027, -0.03910174),
        (0.8531866, 0.08230754, 0.528943, -0.2468463, 0.03109396),
        (-0.3342806, 0.1474987, -0.4160689, 0.1697627, -0.0204066),
        (0.04314362, -0.06886217, 0.1109773, -0.04208608, 0.004918817),
    ),
    (
        (0.1552073, -0.4862117, 0.3668088, -0.1055508, 0.01058568),
        (0.6755648, 1.409271, -1.383449, 0.457521, -0.0501976),
        (-1.125394, -0.5913199, 0.9085441, -0.3334201, 0.03842361),
        (0.6040543, -0.05533854, -0.1733014, 0.07916083, -0.009893357),
        (-0.1105453, 0.04646634, -0.001612982, -0.003539835, 0.0006121277),
    ),
    (
        (0.2550242, 0.3805403, -0.4249709, 0.1429446, -0.01574075),
        (-0.6065428, 0.3494024, 0.1853509, -0.1013694, 0.01302441),
        (0.8123855, -1.102009, 0.4046178, -0.08118223, 0.006298101),
        (-0.453229, 0.6784475, -0.3432603, 0.08830883, -0.008415221),
        (0.08693093, -0.1306996, 0.07414464, -0.02029294, 0.002010969),
    ),
    (
        (-0.03451994, 0.2656726, -0.1225365, 0.03001508, -0.002820525),
        (0.4112046, -0.572835, 0.292449, -0.07980766, 0.007996603),
        (-0.5055995, 0.4579559, -0.2616436, 0.07648413, -0.007908356),
        (0.2317509, -0.1656759, 0.1052608, -0.03219347, 0.003386965),
        (-0.03754908, 0.02295193, -0.01600472, 0.005046318, -0.0005364326),
    ),
)
# By grey gas and power of the molar ratio, 1/(atm m).
_MIXTURE_ABSORPTION = (
    (0.03404288, 0.06523048, -0.04636852, 0.01386835, -0.001444993),
    (0.3509457, 0.7465138, -0.529309, 0.1594423, -0.01663261),
    (4.57074, 2.168067, -1.498901, 0.4917165, -0.0542999),
    (109.8169, -50.92359, 23.43236, -5.163892, 0.4393889),
)
# By grey gas and power of the temperature.
_CARBON_DIOXIDE_WEIGHTS = (
    (0.8425766, -1.442229, 1.286974, -0.5202712, 0.07581559),
    (-0.03023864, 0.5264245, -0.6209696, 0.2704755, -0.0409069),
    (0.1070243, -0.1989596, 0.3101602, -0.173723, 0.0308118),
    (0.03108972, 0.1981489, -0.2543676, 0.1061331, -0.01498231),
)
_WATER_WEIGHTS = (
    (0.7129509, -1.378353, 1.555028, -0.6636291, 0.09773674),
    (0.1589917, 0.05635578, 0.2666874, -0.2040335, 0.03742408),
    (-0.1196373, 1.349665, -1.544797, 0.6397595, -0.0915365),
    (0.307825, -0.6003555, 0.4441261, -0.1468813, 0.01824702),
)
_CARBON_DIOXIDE_ABSORPTION = (0.03388079, 0.4544269, 4.680226, 103.8439)
_WATER_ABSORPTION = (0.07703541, 0.8242941, 6.854761, 65.93653)


def water_share(water_pressure: Number, carbon_dioxide_pressure: Number) -> Number:
    """p_H2O / (p_H2O + p_CO2), from partial pressures in Pa; a half when neither is present.

    >>> round(water_share(20e3, 10e3), 4), water_share(0.0, 0.0)
    (0.6667, 0.5)
    """
    return (water_pressure + _TRACE_PRESSURE / 2) / (water_pressure + carbon_dioxide_pressure + _TRACE_PRESSURE)


def _at_composition(mixture: Sequence[float], carbon_dioxide: float, water: float, share: Number) -> Number:
    """A coefficient of the mixture fit, led over to the pure gases where its polynomial would diverge."""
    lowest, highest = MOLAR_RATIO_RANGE
    held_dry_share = ((1 - share) ** 8 + (1 + highest) ** -8) ** (1 / 8)
    fitted = polynomial(mixture, 1 / held_dry_share - 1)
    # Past the highest ratio this is linear in the share.
    wet = water + (fitted - water) * (1 - share) / held_dry_share
    return blend(wet, carbon_dioxide, exp(-3 / lowest * share))


def absorption_coefficients(share: Number, radiating_pressure: Number) -> list[Number]:
    """Absorption coefficient of each grey gas, 1/m, from `water_share` and p_H2O + p_CO2 in Pa.

    k_i = (p_H2O + p_CO2) sum_k d_ik (p_H2O / p_CO2)^k

    >>> [round(coefficient, 2) for coefficient in absorption_coefficients(0.5, 101325.0)]
    [0.07, 0.71, 5.68, 77.6]
    """
    tables = zip(_MIXTURE_ABSORPTION, _CARBON_DIOXIDE_ABSORPTION, _WATER_ABSORPTION, strict=True)
    return [radiating_pressure / atm * _at_composition(*row, share) for row in tables]


def weight_polynomials(share: Number) -> list[list[Number]]:
    """For each grey gas, the five coefficients of its weight in T / 1200 K, from `water_share`.

    All lie between -2 and 2. Zones of one composition can share them.

    >>> round(weight_polynomials(1.0)[0][0], 4)
    0.713
    """
    return [
        [_at_composition(mixture, dry, wet, share) for mixture, dry, wet in zip(*gas, strict=True)]
        for gas in zip(_MIXTURE_WEIGHTS, _CARBON_DIOXIDE_WEIGHTS, _WATER_WEIGHTS, strict=True)
    ]


def grey_gas_weights(temperature: Number, polynomials: Sequence[Sequence[Number]]) -> list[Number]:
    """Share of black-body emission at this temperature, K, that falls to each grey gas; the clear gas has the rest.

    a_i = sum_j b_ij (T / 1200 K)^j, with b from `weight_polynomials`. Use the temperature of the emitter, gas or wall.

    >>> round(sum(grey_gas_weights(1200.0, weight_polynomials(0.5))), 2)
    0.89
    """
    coldest, hottest = TEMPERATURE_RANGE
    # A rounded clip in which the temperature appears only once.
    held = (1 / (1 + (temperature / coldest) ** 32) + (coldest / hottest) ** 32) ** (-1 / 32)
    return [polynomial(coefficients, coldest / _REFERENCE_TEMPERATURE * held) for coefficients in polynomials]


def gas_emissivity(temperature: Number, share: Number, radiating_pressure: Number, beam_length: Number) -> Number:
    """sum_i a_i (1 - exp(-k_i L)), from K, `water_share`, p_H2O + p_CO2 in Pa and a length in m.

    At the temperature of a grey wall it is the gas's absorptivity for that wall's radiation.

    >>> round(gas_emissivity(1000.0, 0.5, 101325.0, 1.0), 3)
    0.485
    """
    weights = grey_gas_weights(temperature, weight_polynomials(share))
    coefficients = absorption_coefficients(share, radiating_pressure)
    return sum(
        weight * (1 - exp(-coefficient * beam_length))
        for weight, coefficient in zip(weights, coefficients, strict=True)
    )


def black_body_coefficient(temperature: Number, other_temperature: Number) -> Number:
    """σ (T₁⁴ - T₂⁴) / (T₁ - T₂), W/(m² K), factored so that equal temperatures, K, are no special case.

    >>> round(black_body_coefficient(1000.0, 1000.0), 1)
    226.8
    """
    return STEFAN_BOLTZMANN * (temperature**2 + other_temperature**2) * (temperature + other_temperature)


def gas_to_wall_coefficient(
    gas_temperature: Number, wall_temperature: Number, emissivity: Number, wall_emissivity: Number
) -> Number:
    """Radiation coefficient from a gas to the tubes around it, W/(m² K), to add to the convective one.

    h = (1 + ε_wall) / 2 ε_gas σ (T_gas⁴ - T_wall⁴) / (T_gas - T_wall), with temperatures in K. The wall factor is from
    the Mechanical Engineers' Handbook, volume 4, p. 196, for ε_wall from 0.8. The absorptivity is taken as equal to
    `emissivity`, the gas's own, so that no heat flows at equal temperatures; this matters little while the wall is much
    the colder.

    >>> round(gas_to_wall_coefficient(1000.0, 500.0, 0.1, 0.8), 2)
    9.57
    """
    return (1 + wall_emissivity) / 2 * emissivity * black_body_coefficient(gas_temperature, wall_temperature)


def concentric_cylinder_emissivity(
    inner_emissivity: Number, outer_emissivity: Number, diameter_ratio: Number
) -> Number:
    """Effective emissivity between long grey cylinders across a clear gap, on the inner one's area.

    1 / ε = 1 / ε_inner + (D_inner / D_outer) (1 / ε_outer - 1): the series resistances of two diffuse surfaces. The
    heat flow is ε A_inner σ (T_inner⁴ - T_outer⁴). Both emissivities must be above zero.

    >>> round(concentric_cylinder_emissivity(0.8, 0.8, 1.0), 4)
    0.6667
    """
    return 1 / (1 / inner_emissivity + diameter_ratio * (1 / outer_emissivity - 1))
