using EqSim.Causality;
using EqSim.Equations;

namespace EqSim.Compiler;

/// <summary>A setting cannot be left to the run, so the model is translated with its value.</summary>
/// <param name="IsRequired">False if the plan could take it, but one that is made for it serves better.</param>
public sealed record BuildInSetting(string Name, bool IsRequired) : Decision(Restart.Loading);

/// <summary>
/// What <see cref="Driver.Load"/> needs of a program that has settings for a model, and may have stored its plans.
/// </summary>
/// <typeparam name="T">The host's form of a translated model.</typeparam>
public interface IModelHost<T>
    where T : class
{
    /// <summary>What an earlier translation made with the same settings built in; null if it is not at hand.</summary>
    T? FindStored(Decisions decisions);

    /// <summary>Reads the sources, and gives the model with the settings that are to be built in.</summary>
    TranslationUnit Open(Decisions decisions);

    T Adopt(TranslationUnit unit, PlannedModel planned, IReadOnlyList<Diagnostic> warnings);

    /// <summary>
    /// The last phase. Given a model or the errors that there are instead, it may ask for <see cref="BuildInSetting"/>.
    /// </summary>
    PhaseResult<T> CheckSettings(PhaseResult<T> translated, Decisions decisions);
}
