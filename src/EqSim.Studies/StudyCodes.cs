namespace EqSim.Studies;

/// <summary>The diagnostics of steady states, linear analysis and sweeps.</summary>
public static class StudyCodes
{
    /// <summary>A signal that is to be linearised passes through a delay, which has no state-space form.</summary>
    public const int DelayInLinearModel = 4701;

    /// <summary>
    /// An output follows the derivative of an input, or a state its second derivative, so there is no state-space form.
    /// </summary>
    public const int ImproperModel = 4702;

    /// <summary>
    /// The model has too many states for this analysis, or its clocks too many ticks in their common period.
    /// </summary>
    public const int TooLarge = 4703;

    /// <summary>
    /// A parameter that is an input of a linear model acts through initialisation or an external object.
    /// </summary>
    public const int UnfollowedParameter = 4705;

    /// <summary>No stationary point was found. The notes name the residuals that remain.</summary>
    public const int NoSteadyState = 5701;

    /// <summary>The model has no derivative at the point at which it is to be linearised.</summary>
    public const int NoDerivative = 5702;

    /// <summary>The model ended its run before the time at which it was to be studied.</summary>
    public const int EndedEarly = 5703;

    /// <summary>A warning: the equations are singular at the stationary point, which may be one of many.</summary>
    public const int NotIsolated = 5704;

    /// <summary>
    /// A warning: sources that vary, sampled variables or the model's structure were held as they are.
    /// </summary>
    public const int HeldFixed = 5705;

    /// <summary>A warning: a function has no symbolic derivative here, so differences were taken.</summary>
    public const int Differenced = 5706;

    /// <summary>A warning: the model has a corner or a jump at the point at which it is linearised.</summary>
    public const int NotSmooth = 5707;

    /// <summary>
    /// A warning: states of the linear model are offset by a multiple of an input, whose derivative drives them.
    /// </summary>
    public const int StatesShifted = 5708;

    /// <summary>The eigenvalues of a matrix could not be computed.</summary>
    public const int NoEigenvalues = 5709;

    /// <summary>
    /// Runs of a sweep failed or gave messages, which their rows hold. It is an error only if none succeeded.
    /// </summary>
    public const int RunsFailed = 5710;

    /// <summary>A run of a sweep took longer than its time limit, or ended its process.</summary>
    public const int RunLost = 5711;

    /// <summary>
    /// A command of Slurm is missing or failed, or tasks were lost again and again before they did anything.
    /// </summary>
    public const int SlurmFailed = 5712;

    /// <summary>A data file, an included C file or a library has changed during a sweep.</summary>
    public const int DataChanged = 5713;

    /// <summary>What is to be trimmed, reached, or taken as an input or an output does not fit the model.</summary>
    public const int BadStudy = 6701;

    /// <summary>The values, ranges or distributions of a sweep make no sense.</summary>
    public const int BadCases = 6702;

    /// <summary>A CSV file of cases is malformed.</summary>
    public const int BadCasesFile = 7701;

    /// <summary>
    /// The folder for a sweep's state holds that of another sweep, other data or another version, holds other files, or
    /// is in use.
    /// </summary>
    public const int BadSweepState = 7702;
}
