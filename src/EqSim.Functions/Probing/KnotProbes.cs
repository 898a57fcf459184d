using EqSim.Externals;
using EqSim.Functions.Linking;

namespace EqSim.Functions.Probing;

/// <summary>Pairs each look-up with the <see cref="KnotPlaces"/> that are its probes.</summary>
internal static class KnotProbes
{
    /// <summary>One function for each axis of a look-up; none for any other function.</summary>
    public static ExternalFunction[] For(ExternalFunction lookUp)
    {
        bool IsOneOf(params ExternalCode[] codes) => codes.Contains(lookUp.Code);

        return IsOneOf(TableLibrary.TimeValue, TableLibrary.TimeDerivative, TableLibrary.TimeSecondDerivative)
                ? [new(KnotPlaces.InTime)]
            : IsOneOf(TableLibrary.CurveValue, TableLibrary.CurveDerivative, TableLibrary.CurveSecondDerivative)
                ? [new(KnotPlaces.OnCurve)]
            : IsOneOf(TableLibrary.SurfaceValue, TableLibrary.SurfaceDerivative, TableLibrary.SurfaceSecondDerivative)
                ? [new(KnotPlaces.OnFirstAxis), new(KnotPlaces.OnSecondAxis)]
            : IsOneOf(CsvLibrary.Interpolate) ? [new(KnotPlaces.InCsv)]
            : [];
    }
}
