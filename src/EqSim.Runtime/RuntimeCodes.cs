namespace EqSim.Runtime;

/// <summary>The diagnostics of a run.</summary>
public static class RuntimeCodes
{
    /// <summary>Derivatives would have to pass through a loop of discrete Real variables.</summary>
    public const int DiscreteLoop = 4704;

    /// <summary>An assert in an equation or an algorithm section failed.</summary>
    public const int AssertionFailed = 5001;

    /// <summary>An equation gave NaN or an infinity.</summary>
    public const int NotFinite = 5002;

    /// <summary>A nonlinear loop could not be solved.</summary>
    public const int LoopNotSolved = 5003;

    /// <summary>A linear loop has no solution, or as a warning, more than one.</summary>
    public const int SingularLoop = 5004;

    /// <summary>No values of the conditions in a loop agree with its solution.</summary>
    public const int NoConsistentMode = 5005;

    /// <summary>The integrator cannot take a step.</summary>
    public const int IntegratorFailed = 5006;

    /// <summary>A condition switches back and forth without end.</summary>
    public const int Chattering = 5007;

    /// <summary>The event iteration does not settle.</summary>
    public const int EndlessEvent = 5008;

    /// <summary>Initial conditions contradict each other.</summary>
    public const int ContradictoryStart = 5009;

    /// <summary>A sample interval, a delay or a priority is out of range.</summary>
    public const int BadTiming = 5010;

    /// <summary>
    /// A condition's events come ever faster, and the solution goes on without those that could not be told apart.
    /// </summary>
    public const int EventsPileUp = 5011;

    /// <summary>
    /// A change of structure leads to a configuration that is unbalanced, singular or wrong in another way.
    /// </summary>
    public const int BadConfiguration = 5012;

    /// <summary>The structure changes again and again while no time passes.</summary>
    public const int EndlessRestructuring = 5013;

    /// <summary>A remove or a subscript names a member that does not exist.</summary>
    public const int NoSuchMember = 5014;

    /// <summary>New constraints demand a jump whose outcome is not defined.</summary>
    public const int UndefinedJump = 5015;

    /// <summary>Messages go round a loop without end while no time passes.</summary>
    public const int EndlessMessages = 5016;

    /// <summary>An algebraic loop is so nearly singular that no solution found meets its equations.</summary>
    public const int InaccurateLoop = 5017;

    /// <summary>Warning: the solver's steps are so short that the run would take over 200 million more.</summary>
    public const int Crawling = 5027;

    /// <summary>An oscillation is too fast to be followed through the run.</summary>
    public const int TooFastToFollow = 5028;

    /// <summary>Events follow each other so closely that the run would never reach its end.</summary>
    public const int NoHeadway = 5029;

    /// <summary>A component that is written in C# threw an exception.</summary>
    public const int ComponentFailed = 5030;

    /// <summary>Such a component sent a message that its receiver's type cannot hold.</summary>
    public const int BadMessage = 5031;

    /// <summary>Warning: a parameter or a variable is beyond its min or max.</summary>
    public const int OutOfRange = 5040;

    /// <summary>
    /// Warning: nothing is selected of over 10 million variables, so the result leaves out the arrays.
    /// </summary>
    public const int ResultLimited = 5041;

    /// <summary>A delay appears during a run in a component that is not new, so it has no past.</summary>
    public const int DelayWithoutPast = 4401;

    /// <summary>A run option has a value that makes no sense.</summary>
    public const int BadOption = 6101;

    /// <summary>The model has no variable of that name.</summary>
    public const int UnknownVariable = 6102;

    /// <summary>The variable cannot be set, or not at this point.</summary>
    public const int NotSettable = 6103;

    /// <summary>The value does not fit the variable's type.</summary>
    public const int BadValue = 6104;

    /// <summary>A run cannot be copied just now, or holds something that cannot be copied.</summary>
    public const int NotCopyable = 6105;

    /// <summary>
    /// A component that is written in C# is added, connected or made to wait in a way that cannot work.
    /// </summary>
    public const int BadComponent = 6120;
}
