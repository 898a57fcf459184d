using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Hosting;

/// <summary>The last phase of loading a model: finds the settings that cannot be left to the run.</summary>
internal sealed class SettingCheck(IReadOnlyList<Setting> settings)
{
    private IReadOnlyList<Diagnostic>? failureWithoutSettings;

    /// <summary>Points an error that is a setting's fault at the line of its parameter file.</summary>
    public static EqSimException Blame(EqSimException failure, IEnumerable<Setting> settings) =>
        settings.FirstOrDefault(setting => setting.Name == failure.Error.Setting)?.Blamed(failure) ?? failure;

    public List<Setting> BuiltIn(Decisions decisions) => Named(decisions.InForce<BuildInSetting>());

    /// <summary>Those without which there would be no plan, or one that cannot take them.</summary>
    public List<Setting> Required(Decisions decisions) =>
        Named(decisions.InForce<BuildInSetting>().Where(decision => decision.IsRequired));

    public List<Setting> Without(List<Setting> some) => [.. settings.Except(some)];

    /// <summary>
    /// Asks first for the settings that the plan cannot take, and then for those that another plan would serve better.
    /// </summary>
    public List<Decision> Review(ModelPlan plan, Decisions decisions)
    {
        List<Setting> left = Without(BuiltIn(decisions));
        List<Setting> required = HasOnlyRequired(decisions)
            ? left.FindAll(setting => !setting.FitsAtRunTime(plan))
            : [];
        return required.Count > 0
            ? BuildIn(required, isRequired: true)
            : BuildIn(Setting.Unfit(left, plan), isRequired: false);
    }

    public PhaseResult<T> Review<T>(PhaseResult<T> failed, Decisions decisions)
        where T : class
    {
        bool isUsage = failed.Error!.Kind == FailureKind.Usage;
        if (!isUsage && settings.Count > 0 && BuiltIn(decisions).Count == 0)
        {
            // The model may be sound only with the values given.
            failureWithoutSettings = failed.Diagnostics;
            return new PhaseResult<T>(null, BuildIn(settings, isRequired: true), []);
        }

        // An input cannot be built in, and saying so would hide what is wrong with the model.
        return isUsage && failureWithoutSettings is not null
            ? failed with
            {
                Diagnostics = failureWithoutSettings,
            }
            : failed;
    }

    public static bool HasOnlyRequired(Decisions decisions) =>
        decisions.InForce<BuildInSetting>().TrueForAll(decision => decision.IsRequired);

    private static List<Decision> BuildIn(IEnumerable<Setting> some, bool isRequired) =>
        [.. some.Select(setting => new BuildInSetting(setting.Name, isRequired))];

    private List<Setting> Named(IEnumerable<BuildInSetting> decisions)
    {
        ILookup<string, Setting> byName = settings.ToLookup(setting => setting.Name);
        return [.. decisions.SelectMany(decision => byName[decision.Name]).Distinct()];
    }
}
