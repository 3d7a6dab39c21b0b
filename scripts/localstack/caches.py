"""Keeps LocalStack's Step Functions from repeating costly work for every task. No request or answer changes."""

import functools

import jsonpath_ng
import jsonpath_ng.ext
from localstack.aws.connect import InternalClientFactory


def install():
    """Must run before LocalStack loads Step Functions, whose modules import these functions by name."""
    # LocalStack assumes the state machine's role anew for each task. The new credentials need a new boto client, and
    # building that takes longer than most tasks do. LocalStack lets no credentials expire, so one session serves.
    InternalClientFactory.with_assumed_role = functools.cache(InternalClientFactory.with_assumed_role)
    # Every evaluation of a JSONPath builds a lexer and a parser. The parsed path holds no state.
    for module in (jsonpath_ng, jsonpath_ng.ext):
        module.parse = functools.cache(module.parse)
