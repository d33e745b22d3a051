"""NREL's System Advisor Model (PySAM), as an independent reference."""

import numpy as np
import PySAM.Cashloan as Cashloan
import PySAM.Pvwattsv8 as Pvwatts
import PySAM.Utilityrate5 as Utilityrate

from solar_core.profiles.clock import HOUR_OF_DAY, MONTH_OF_HOUR, MONTH_START_HOUR

METERING_OPTIONS = [
    "net_metering_kwh",
    "net_metering_money",
    "net_billing",
    "net_billing_carryover",
    "buy_all_sell_all",
]
NO_LIMIT = 1e38


def pvwatts_model(weather, tilt=20, azimuth=180, kw=1.0):
    place = weather.location
    model = Pvwatts.default("PVWattsResidential")
    model.SolarResource.solar_resource_data = {
        "lat": place.latitude,
        "lon": place.longitude,
        "tz": place.utc_offset_h,
        "elev": place.elevation_m,
        "year": [2026] * 8760,
        "month": (MONTH_OF_HOUR + 1).tolist(),
        "day": ((np.arange(8760) - MONTH_START_HOUR[MONTH_OF_HOUR]) // 24 + 1).tolist(),
        "hour": HOUR_OF_DAY.tolist(),
        "minute": [30] * 8760,
        "gh": weather.ghi_w_m2.tolist(),
        "dn": weather.dni_w_m2.tolist(),
        "df": weather.dhi_w_m2.tolist(),
        "tdry": weather.air_c.tolist(),
        "wspd": weather.wind_m_s.tolist(),
    }
    model.SolarResource.use_wf_albedo = 0
    model.SolarResource.albedo = [0.2] * 12
    model.Lifetime.system_use_lifetime_output = 0
    design = {"system_capacity": kw, "tilt": tilt, "azimuth": azimuth, "array_type": 1}
    model.SystemDesign.assign(design | {"losses": 14.08, "dc_ac_ratio": 1.15, "inv_eff": 96})
    return model


def pvwatts_kwh_per_kw(weather, tilt=20, azimuth=180):
    model = pvwatts_model(weather, tilt, azimuth)
    model.execute()
    return np.array(model.Outputs.gen)


def utility_rate_model(rates, load, solar, years=1, escalation=0.0, degradation=0.0):
    """`rates` holds SAM's own `ur_` inputs."""
    model = Utilityrate.new()
    model.Lifetime.assign(
        {"analysis_period": years, "inflation_rate": 0, "system_use_lifetime_output": 0}
    )
    model.SystemOutput.assign({"gen": solar.tolist(), "degradation": [100 * degradation]})
    model.Load.assign({"load": load.tolist(), "load_escalation": [0]})
    defaults = {
        "en_electricity_rates": 1,
        "rate_escalation": [100 * escalation],
        "ur_ec_sched_weekday": [[1] * 24] * 12,
        "ur_ec_sched_weekend": [[1] * 24] * 12,
        "ur_nm_credit_month": 11,
        "ur_dc_enable": 0,
    }
    model.ElectricityRates.assign(defaults | rates)
    return model


def yearly_bills(rates, load, solar):
    """The first year's bills without and with solar."""
    model = utility_rate_model(rates, load, solar)
    model.execute()
    return model.Outputs.utility_bill_wo_sys_year1, model.Outputs.utility_bill_w_sys_year1


def cash_loan_model(rate_model, kw, price, finance):
    """Cashloan on a rate model's data, with no taxes or incentives other than those in `finance`."""
    model = Cashloan.from_existing(rate_model)
    defaults = Cashloan.default("PVWattsResidential").export()
    for group in ("FinancialParameters", "SystemCosts", "TaxCreditIncentives", "PaymentIncentives"):
        getattr(model, group).assign(defaults[group])
    blank = {
        "analysis_period": rate_model.Lifetime.analysis_period,
        "inflation_rate": 0,
        "federal_tax_rate": [0],
        "state_tax_rate": [0],
        "property_tax_rate": 0,
        "insurance_rate": 0,
        "salvage_percentage": 0,
        "debt_fraction": 0,
        "mortgage": 0,
        "itc_fed_percent": [0],
        "om_capacity": [0],
        "system_capacity": kw,
        "total_installed_cost": price,
    }
    for name, value in (blank | finance).items():
        model.value(name, value)
    return model
