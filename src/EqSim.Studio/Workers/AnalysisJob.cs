using System.Numerics;
using EqSim.Equations;
using EqSim.Hosting;

namespace EqSim.Studio.Workers;

/// <summary>
/// Linearises a model from one input to one output, and reports the data of its Bode, Nyquist and root-locus plots.
/// </summary>
internal static class AnalysisJob
{
    /// <returns>The warnings, and why there is no root locus if there is none.</returns>
    public static IReadOnlyList<Diagnostic> Run(
        AnalysisOrder order,
        LoadedModel model,
        IFileWatch files,
        Stream answers
    )
    {
        List<Diagnostic> warnings = [];
        TransferFunction channel = model
            .Linearize(
                new()
                {
                    Inputs = [order.Input],
                    Outputs = [order.Output],
                    IsSteady = order.IsSteady,
                    IsSampled = order.IsSampled,
                    At = order.At,
                    Changes = order.Changes ?? [],
                    Simulation = order.Subject.Choices.ToOptions(files) with
                    {
                        Select = [],
                        Warn = warnings.Add,
                        Print = _ => { },
                    },
                }
            )
            .Channel();
        IReadOnlyList<FrequencyPoint> response = channel.Gain == 0 ? [] : channel.FrequencyResponse();
        answers.Write(
            Frames.Report(
                new
                {
                    Frequencies = response.Select(point => point.Frequency),
                    Decibels = response.Select(point => point.Decibels),
                    Phases = response.Select(point => point.Phase),
                    Nyquist = Plane(response.Select(point => point.Value)),
                    Poles = Plane(channel.Poles),
                    Zeros = Plane(channel.Zeros),
                    channel.Margins,
                    channel.SampleTime,
                }
            )
        );
        try
        {
            RootLocus locus = channel.RootLocus();
            answers.Write(
                Frames.Report(
                    new
                    {
                        Branches = locus.Branches.Select(Plane),
                        locus.Gains,
                        locus.Radius,
                    }
                )
            );
        }
        catch (EqSimException refusal)
        {
            warnings.Add(refusal.Error with { Severity = Severity.Warning });
        }

        return warnings;
    }

    private static object Plane(IEnumerable<Complex> points) =>
        new { X = points.Select(point => point.Real), Y = points.Select(point => point.Imaginary) };
}
